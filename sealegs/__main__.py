from sealegs.cli import main

main()
