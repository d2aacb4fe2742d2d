"""Start the command, as `shelfprint` or `python -m renderer`."""

import gc


def start() -> None:
    # Items and marks are freed as they go out of use; searching them for cycles is wasted time.
    gc.set_threshold(100_000)
    from renderer.cli import run

    run()


if __name__ == "__main__":
    start()
