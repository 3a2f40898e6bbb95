"""The routes of a catalogue that is planned once, and then looked at."""

from fastapi import APIRouter

from lotwise.web.catalogue import answers, one_file, rows

router = APIRouter()
for module in (one_file, rows, answers):
    router.include_router(module.router, prefix="/catalogue")
