"""What some operating systems cannot do, and so some tests must skip."""

import pytest


def link_or_skip(link, target):
    """Make a symbolic link, or skip the test if this system cannot."""
    try:
        link.symlink_to(target)
    except OSError:
        pytest.skip("making a symbolic link needs a privilege here")
    if not link.is_symlink():
        pytest.skip("Wine reports that it has made a symbolic link, but it makes nothing")
