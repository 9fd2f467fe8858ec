# SPDX-License-Identifier: GPL-3.0-or-later
"""Where elements come from: a file, a folder, a URL or its short name, or lines pasted in."""

import os
import re

from ...inputs.errors import InputError, suggestion
from ...inputs.kinds import ELEMENTS
from ...inputs.source import Source, Texts, is_url
from ...inputs.text import normalise
from .catalogue import Catalogue
from .short_names import FORMS, GROUPS, celestrak_url, query_url


class ElementSource(Source[Catalogue]):
    what = "elements"
    kind = ELEMENTS

    def __init__(self, source: str, ignore_checksums: bool = False) -> None:
        super().__init__(source)
        self._ignore_checksums = ignore_checksums
        if os.path.exists(os.path.expanduser(source)):  # even if it has a short name
            self.open(source)
        elif is_url(url := celestrak_url(source) or source):
            self.open(url, strict=url.startswith(query_url()))
        elif re.search(r"\d{5}\.\d{8}|\n|\"MEAN_MOTION\"", source):
            self.origin = "the pasted elements"
            self.content = self.parse(normalise(source).replace("\\n", "\n"))
        else:
            hint = suggestion(source, GROUPS) or f"; elements are {FORMS}"
            raise InputError(f"cannot read {self.origin}: No such file or directory{hint}")

    @property
    def catalogue(self) -> Catalogue | None:
        return self.content

    def parse(self, texts: Texts) -> Catalogue:
        return Catalogue(texts, self.origin, self._ignore_checksums)
