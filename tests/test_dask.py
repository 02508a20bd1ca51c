import pandas as pd
import pytest

from shabdseema import Segmenter

distributed = pytest.importorskip("distributed")

LINES = ["रामनेरोटीखाई", "", "raːmneːloːʈiːkʰaːiː", "सडक पर दूर्घटना हो गई"] * 25


@pytest.fixture(scope="module")
def client():
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        yield client


def test_a_bag_gives_what_one_process_does(client):
    import dask.bag

    segmenter = Segmenter()
    bag = dask.bag.from_sequence(LINES, npartitions=8)
    assert bag.map_partitions(segmenter.correct_lines).compute() == segmenter.correct_lines(LINES)
    assert bag.map(segmenter.segment).compute() == list(segmenter.segment_many(LINES))

    def loads():
        from shabdseema.pipeline.resources import _model_cache

        return _model_cache.cache_info().misses

    assert max(client.run(loads).values()) == 1


def test_a_data_frame_gives_what_one_process_does(client):
    import dask.dataframe

    segmenter, frame = Segmenter(), pd.DataFrame({"heard": [*LINES, None]})
    corrected = dask.dataframe.from_pandas(frame, npartitions=4).map_partitions(
        lambda part: part.assign(words=segmenter.correct_lines(part["heard"]))
    )
    words = corrected.compute()["words"]
    assert words[:-1].tolist() == segmenter.correct_lines(LINES)
    assert pd.isna(words.iloc[-1])
