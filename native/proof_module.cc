// The proof checker as a Python module; encodings/_core_proofs.pyi has the types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/vector.h>

#include "proof_reader.hpp"

namespace nb = nanobind;
using cutfair::ProofReader;

NB_MODULE(_core_proofs, module) {
  nb::class_<ProofReader>(module, "ProofReader")
      .def(nb::init<std::uint32_t, std::function<void()>>())
      .def("assume", &ProofReader::assume)
      .def("read_lines",
           [](ProofReader& reader, const nb::bytes& text) {
             reader.read_lines({text.c_str(), text.size()});
           })
      .def("finish", &ProofReader::finish);
}
