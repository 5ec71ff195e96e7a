from tests.builders import make_job, row


def open_ended_job(length=1000):
    """No plan meets the area bound, so a heuristic searches until its time is up."""
    sizes = (370, 210), (290, 170), (230, 130), (190, 110), (410, 90)
    return make_job("fill", [row(length, 600)], [row(*size, demand=4) for size in sizes], kerf=4)
