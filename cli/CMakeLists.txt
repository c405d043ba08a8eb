nullcone_room(cli)
target_compile_options(nullcone_cli PRIVATE -O1)
target_compile_definitions(nullcone_cli PRIVATE NULLCONE_VERSION="${PROJECT_VERSION}")
target_link_libraries(nullcone_cli
  PUBLIC nullcone_testbeds nullcone_reports
  PRIVATE CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX)

add_executable(nullcone main.cpp)
target_link_libraries(nullcone PRIVATE nullcone_cli nullcone_warnings)
