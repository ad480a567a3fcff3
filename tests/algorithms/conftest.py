import pytest

from mcpls.algorithms import search


@pytest.fixture(scope="module", autouse=True)
def pipeline(request):
    """Graphs that brute force can check would hardly ever reach the pipeline."""
    with pytest.MonkeyPatch.context() as patch:
        if not request.module.__name__.endswith("test_small"):
            patch.setattr(search, "MOST_VERTICES", -1)
        yield
