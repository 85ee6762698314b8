"""Population files that the page has sent. They stay in memory, and are known by their content."""

import hashlib
import re
from collections import OrderedDict

from migropt.errors import InputError
from migropt.files import Upload

MOST_BYTES, _KEPT = 10 * 10**6, 4

_uploads: OrderedDict[str, Upload] = OrderedDict()


def keep(name: str, content: bytes) -> str:
    """Returns the word by which an address refers to it. The name is only ever shown."""
    name = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", name)[:100] or "your file"
    token = hashlib.sha256(name.encode() + content).hexdigest()[:16]
    _uploads[token] = Upload(name, content)
    _uploads.move_to_end(token)
    if len(_uploads) > _KEPT:
        _uploads.popitem(last=False)
    return token


def find(tokens: str) -> list[Upload]:
    """Several have commas between them."""
    if not _uploads.keys() >= set(tokens.split(",")):
        raise InputError("The population file is no longer in memory. Upload it again.")
    return [_uploads[token] for token in tokens.split(",")]


def names(tokens: str) -> list[str]:
    return [_uploads[t].name if t in _uploads else "a lost file" for t in tokens.split(",")]
