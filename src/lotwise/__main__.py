"""`python -m lotwise`."""

from lotwise.cli.main import main

raise SystemExit(main())
