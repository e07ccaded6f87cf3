"""The entry point of the `railbalance` command."""

import gc


def main() -> None:
    # Start-up makes many objects that all stay, and looking them over takes a tenth of a short run.
    gc.set_threshold(100_000)
    try:
        # Imported here, so that Ctrl-C during start-up ends as quietly as it does later.
        from .cli import run

        run()
    except KeyboardInterrupt:
        raise SystemExit(130) from None


if __name__ == "__main__":
    main()
