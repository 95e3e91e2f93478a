"""The page: the templates, filled with the findings."""

import jinja2

from rsu_cosim.output.tables import money
from rsu_cosim.study.findings import Findings


def page_of(findings: Findings) -> str:
    environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
    environment.filters["money"] = money
    return environment.get_template("page.html").render(vars(findings))
