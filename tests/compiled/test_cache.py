from sealegs.compiled.cache import compiled_sources
from sealegs.sources import source_files


def test_the_cache_follows_the_compiler_and_the_constants_in_kernels_but_not_the_reports():
    names = compiled_sources(dict(source_files()))
    assert {"sealegs.compiled.jit", "sealegs.controllers.five_link.sizes", "sealegs.planners.alip"} <= set(
        names
    )
    assert not [name for name in names if name.startswith(("sealegs.report", "sealegs.assembly"))]
