from fairwire.cli import main

main()
