from netcenter._cli.main import main

main()
