// The entry to one build of the core.
#include <nanobind/nanobind.h>

void bind_core(nanobind::module_& module);

NB_MODULE(CUTFAIR_MODULE, module) { bind_core(module); }
