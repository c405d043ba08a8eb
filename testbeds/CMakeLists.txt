add_library(nullcone_results INTERFACE)
nullcone_expose(nullcone_results INTERFACE testbeds/results)

nullcone_room(testbeds)
target_compile_options(nullcone_testbeds PRIVATE ${NULLCONE_NUMERIC_FLAGS} -O2)
target_link_libraries(nullcone_testbeds
  PUBLIC nullcone_runtime nullcone_codegen nullcone_shipped_kernels
  PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX fmt::fmt)
file(GLOB baseline CONFIGURE_DEPENDS baseline/*.cpp)
set_source_files_properties(evaluator.cpp ${baseline} PROPERTIES COMPILE_OPTIONS -O3)

file(GLOB suites CONFIGURE_DEPENDS suites/*.cpp)
set(declarations "")
set(calls "")
foreach(file IN LISTS suites)
  cmake_path(GET file STEM name)
  string(REPLACE _ - label ${name})
  string(APPEND declarations "results::Suite ${name}_suite(const SuiteContext&);\n")
  string(APPEND calls "{\"${label}\", ${name}_suite},")
endforeach()
file(CONFIGURE OUTPUT suites.cpp CONTENT "#include \"nullcone/testbeds/suite.hpp\"
namespace nullcone::testbeds {\n${declarations}std::vector<NamedSuite> suites() { return {${calls}}; }\n}\n")
target_sources(nullcone_testbeds PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/suites.cpp")
