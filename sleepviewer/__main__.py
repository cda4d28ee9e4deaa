from sleepviewer.cli import main

main()
