from emvrp.cli import main

raise SystemExit(main())
