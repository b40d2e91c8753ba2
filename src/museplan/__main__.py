from museplan.cli import main

main()
