import sys

import pytest

from analysis.core.lazy import lazy_import


def test_a_module_is_imported_at_its_first_use(tmp_path, monkeypatch):
    (tmp_path / "slow_library.py").write_text("ANSWER = 42")
    monkeypatch.syspath_prepend(tmp_path)
    library = lazy_import("slow_library")
    assert not hasattr(library, "__wrapped__")
    assert "slow_library" not in sys.modules
    assert library.ANSWER == 42
    with pytest.raises(AttributeError, match="QUESTION"):
        _ = library.QUESTION
    del sys.modules["slow_library"]
