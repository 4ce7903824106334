"""One training on a Train stream.

gRPC wants a generator of responses, but the author's ``train`` asks for its rounds from within. So ``train`` runs
beside the generator, and the two pass messages through queues. Messages stay bytes, for ``_episodes`` to read.
"""

from __future__ import annotations

import inspect
import os
import reprlib
import threading
from collections.abc import Iterator
from functools import partial
from queue import SimpleQueue
from typing import Any

import grpc

from . import _inputs, _rpc
from ._caller import Caller
from ._factory import Factory, can_take
from ._training import Training
from .v1 import policy_pb2 as pb


def can_train(code: Any) -> bool:
    """Report whether a class has a static or class method ``train(training)``.

    A method of its instances with that name, as every ``torch.nn.Module`` has, is the author's own.
    """
    member = inspect.getattr_static(code, "train", None)
    return isinstance(member, (staticmethod, classmethod)) and can_take(code.train, ["training"])


def handler(factory: Factory, caller: Caller) -> Any:
    def method(requests: Iterator[bytes], _context: object) -> Iterator[bytes]:
        return _TrainingStream(factory, caller).responses(requests)

    return grpc.stream_stream_rpc_method_handler(method)


class _TrainingStream:
    def __init__(self, factory: Factory, caller: Caller) -> None:
        self.factory = factory
        self.caller = caller
        self.warnings = _rpc.Warnings()
        self.questions: SimpleQueue[bytes | pb.TrainResponse] = SimpleQueue()  # a TrainResponse is the last
        self.answers: SimpleQueue[bytes | None] = SimpleQueue()  # None once the stream has ended
        self.asking = threading.Lock()  # the author's threads may each have an environment
        self.can_ask = True
        self.process = os.getpid()

    def responses(self, requests: Iterator[bytes]) -> Iterator[bytes]:
        try:
            for count, request in enumerate(requests):
                if count == 0:
                    start = pb.TrainRequest.FromString(request).start
                    threading.Thread(target=self.finish, args=(start,), daemon=True).start()
                else:
                    self.caller.deliver(self.answers, request)

                question = self.questions.get()
                if not isinstance(question, bytes):
                    yield question.SerializeToString()
                    return
                yield question
        finally:
            self.caller.deliver(self.answers, None)

    def finish(self, start: pb.TrainingStart) -> None:
        """Train, and queue the last response."""
        try:
            last = pb.TrainResponse(trained=self.caller.for_policies().call(partial(self.train, start)))
        except BaseException as error:  # sys.exit() would end only this thread
            last = pb.TrainResponse(failure=_rpc.failure(error, 0))
        # Only now is it known which of the files that were looked for are outputs.
        _inputs.Cursor().add_new_to(last)
        self.questions.put(self.warnings.move_to(last))

    def train(self, start: pb.TrainingStart) -> bytes:
        code: Any = self.factory.code
        options = self.factory.read_options(start.options)
        try:
            trained = code.train(Training(start, options, self.ask, partial(self.warnings.add, 0)))
        finally:
            self.can_ask = False
        if not isinstance(trained, (bytes, bytearray)):
            raise TypeError(f"train must return bytes, such as pickle.dumps gives, and not {reprlib.repr(trained)}")
        return bytes(trained)

    def ask(self, question: bytes) -> bytes:
        """Send a TrainResponse, and return the Simulated that answers it."""
        from . import _packed  # which needs NumPy
        if os.getpid() != self.process:
            raise RuntimeError("a training's environments work only in the process of train; use training.vector_env")
        with self.asking:
            if not self.can_ask:
                raise RuntimeError("the training is over, or one of its steps was interrupted")
            self.can_ask = False  # until the answer is here, so that it cannot be taken for that of a later question
            self.questions.put(question)
            answer = self.caller.wait_for(self.answers)
            if answer is None:
                raise RuntimeError("the host has ended the training")
            self.can_ask = True
        return dict(_packed.records(answer))[pb.TrainRequest.SIMULATED_FIELD_NUMBER]
