from salmon_wh.cli.app import main

main()
