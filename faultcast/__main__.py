"""`python -m faultcast`."""

from faultcast.cli import main

if __name__ == "__main__":
    main()
