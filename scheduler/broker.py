"""Runs on other machines, through Celery.

A message only says "look at this source", so a repeat is harmless.
"""

from collections.abc import Callable
from typing import Any

from celery import Celery, signals

_TASK = "stook.harvest"


def _application(broker: str, queue: str) -> Any:
    application = Celery("stook", broker=broker, set_as_current=False)
    application.conf.update(
        task_default_queue=queue,
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_redirect_stdouts=False,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    return application


def sender(broker: str, queue: str, expires: float) -> Callable[[str], None]:
    """A function that asks the workers to look at a source.

    Its messages may expire, because the scheduler sends again what nobody has started.
    """
    application = _application(broker, queue)

    def send(name: str) -> None:
        application.send_task(_TASK, [name], expires=expires)

    return send


def work(
    broker: str, queue: str, job: Callable[[str], None], concurrency: int, on_stop: Callable[[], None]
) -> None:
    """Run a Celery worker, which calls `job` with each source's name, until it is told to stop."""
    application = _application(broker, queue)
    application.task(name=_TASK)(job)
    # With a receiver here, Celery leaves logging as it finds it.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.worker_shutting_down.connect(lambda **_: on_stop(), weak=False)
    # Threads, because a run starts mapping processes of its own, which a prefork child may not.
    options = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
    application.Worker(pool="threads", concurrency=concurrency, quiet=True, **options).start()
