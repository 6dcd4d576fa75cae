import shutil
import sys

from . import ROOT, build

SITE = ROOT / "build" / "book"

if len(sys.argv) > 1:
    sys.exit("book takes no arguments: it builds the site in build/book")
shutil.rmtree(SITE, ignore_errors=True)
status = build(SITE)
print(
    "The book has faults, listed above."
    if status
    else f"The book is built. Open {(SITE / 'index.html').as_uri()}"
)
sys.exit(status)
