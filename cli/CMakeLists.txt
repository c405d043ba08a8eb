nullcone_room(cli)
target_compile_options(nullcone_cli PRIVATE -O1)
target_compile_definitions(nullcone_cli PRIVATE NULLCONE_VERSION="${PROJECT_VERSION}")
target_link_libraries(nullcone_cli
  PUBLIC nullcone_testbeds nullcone_reports
  PRIVATE CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX)

file(GLOB commands CONFIGURE_DEPENDS commands/*.cpp)
set(declarations "")
set(calls "")
foreach(file IN LISTS commands)
  cmake_path(GET file STEM name)
  string(APPEND declarations "Command ${name}_command();\n")
  string(APPEND calls "${name}_command(),")
endforeach()
file(CONFIGURE OUTPUT commands.cpp CONTENT "#include \"nullcone/cli/command.hpp\"
namespace nullcone::cli {\n${declarations}std::vector<Command> commands() { return {${calls}}; }\n}\n")
target_sources(nullcone_cli PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/commands.cpp")

add_executable(nullcone main.cpp)
target_link_libraries(nullcone PRIVATE nullcone_cli nullcone_warnings)
