"""Runs on other machines, through Celery.

The scheduler's message only says "look at this source", so a repeat is harmless.
"""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Final

from celery import Celery, signals
from kombu.exceptions import OperationalError

log = logging.getLogger("stook")
# The names of the tasks.
HARVEST_IF_DUE: Final = "stook.harvest"
ORDER: Final = "stook.order"
_PATIENCE: Final = 3  # seconds


class BrokerLost(Exception):
    """The broker does not answer."""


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


class Sender:
    """It logs when the broker is lost and when it is back, and not at each try in between."""

    def __init__(self, broker: str, queue: str) -> None:
        self._application = _application(broker, queue)
        self._application.conf.broker_transport_options = {
            "max_retries": 0,
            "socket_timeout": _PATIENCE,
            "socket_connect_timeout": _PATIENCE,
        }
        self._is_lost = False
        self._lock = threading.Lock()

    def send(self, task: str, argument: object, expires: float | None = None) -> None:
        with self._connected() as connection:
            self._application.send_task(task, [argument], expires=expires, connection=connection, retry=False)

    def check(self) -> None:
        with self._connected():
            pass

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        """A new connection each time: messages are few, and one from a pool may have died."""
        connection = self._application.connection_for_write()
        try:
            with connection:
                connection.connect()
                yield connection
        except (OperationalError, *connection.connection_errors, *connection.channel_errors) as error:
            if self._change_to(lost=True):
                log.error("broker.failed", extra={"reason": str(error)})
            raise BrokerLost(f"the broker cannot be reached ({error}); check STOOK_BROKER") from error
        if self._change_to(lost=False):
            log.info("broker.recovered")

    def _change_to(self, *, lost: bool) -> bool:
        with self._lock:
            has_changed, self._is_lost = self._is_lost != lost, lost
        return has_changed


def work(
    broker: str,
    queue: str,
    jobs: Mapping[str, Callable[[Any], None]],
    concurrency: int,
    on_stop: Callable[[], None],
) -> None:
    """Run a Celery worker, which gives each message to the job of its task, until it is told to stop."""
    application = _application(broker, queue)
    for task, job in jobs.items():
        application.task(name=task)(job)
    # With a receiver here, Celery leaves logging as it finds it.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.worker_shutting_down.connect(lambda **_: on_stop(), weak=False)
    # Threads, because a run starts mapping processes of its own, which a prefork child may not.
    options = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
    application.Worker(pool="threads", concurrency=concurrency, quiet=True, **options).start()
