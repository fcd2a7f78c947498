"""A contract for import-linter: a package's private files are for that package alone."""

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, output


def trespasses(importer: str, imported: str) -> bool:
    """Tell whether a module is private to a package that the importer is not in."""
    owner, is_private, _ = imported.rpartition("._")
    return bool(is_private) and not f"{importer}.".startswith(f"{owner}.")


class PrivateFiles(Contract):
    """It needs no list of packages, so it holds for a new one too."""

    def check(self, graph: ImportGraph, verbose: bool, **_options: object) -> ContractCheck:
        """Find each import of another package's private file."""
        found = [
            f"{importer} -> {imported}"
            for importer in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(importer))
            if trespasses(importer, imported)
        ]
        return ContractCheck(kept=not found, metadata={"found": found})

    def render_broken_contract(self, check: ContractCheck) -> None:
        """Print them."""
        for line in check.metadata["found"]:
            output.print_error(line)
