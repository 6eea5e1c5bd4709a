import pytest


@pytest.fixture
def contents():
    """Everything under a folder: a file's bytes, or None for a folder."""
    return lambda folder: {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }
