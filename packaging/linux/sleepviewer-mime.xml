<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <icon name="sleepviewer"/>
    <glob pattern="*.edf"/>
  </mime-type>
  <!-- Bitmap fonts are called .bdf too; the first bytes tell them apart. -->
  <mime-type type="application/x-biosemi-bdf">
    <comment>BDF recording</comment>
    <icon name="sleepviewer"/>
    <glob pattern="*.bdf"/>
    <magic priority="60">
      <match type="string" offset="0" value="\377BIOSEMI"/>
    </magic>
  </mime-type>
</mime-info>
