import pandas as pd
import pytest

from analysis import load_sample
from analysis.reading.samples import catalogue
from sample_data.generate import SIMULATED


def test_every_file_has_a_source_and_terms_and_reads_without_a_doubt():
    samples = catalogue().values()
    assert {sample.path for sample in samples} == set(next(iter(samples)).path.parent.glob("*.csv"))
    for sample in samples:
        assert sample.source
        assert sample.terms
        assert not any("dropped" in note or "If " in note for note in load_sample(sample.name).notes)


@pytest.mark.parametrize("name", SIMULATED)
def test_the_simulated_files_are_what_the_generator_writes(name):
    stored = pd.read_csv(catalogue()[name].path, index_col=0)
    assert stored.to_numpy(float) == pytest.approx(SIMULATED[name]().astype(float).to_numpy(), nan_ok=True)
