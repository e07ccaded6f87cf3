"""The entry point of the `railbalance` command."""


def main() -> None:
    try:
        # Imported here, so that Ctrl-C during start-up ends as quietly as it does later.
        from .cli import run

        run()
    except KeyboardInterrupt:
        raise SystemExit(130) from None


if __name__ == "__main__":
    main()
