from hcluster_mpi.runtime.progress import counted, report, report_part_of_step, watching


def test_parts_of_a_step_stay_within_it_and_never_go_back():
    seen = []
    with watching(lambda _, fraction: seen.append(fraction)):
        for parts in counted("solves", [[0.5, 0.25, 3.0], [0.5]]):
            for part in parts:
                report_part_of_step(part)
        report_part_of_step(0.5)
    report("unwatched", 0.5)
    assert seen == [0, 0.25, 0.25, 0.5, 0.5, 0.75, 1]
