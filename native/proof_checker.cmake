# The proof checker is a module of its own: it shares no code with what it checks.
nanobind_add_module(_core_proofs NOMINSIZE NB_DOMAIN _core_proofs proof_module.cc)
target_compile_options(_core_proofs PRIVATE -O3 -Wall -Wextra)
install(TARGETS _core_proofs LIBRARY DESTINATION cutfair/encodings)
if(CUTFAIR_SANITIZE)
  target_compile_options(_core_proofs PRIVATE -O1 -g -D_GLIBCXX_ASSERTIONS ${SANITIZERS})
  target_link_options(_core_proofs PRIVATE ${SANITIZERS})
endif()
