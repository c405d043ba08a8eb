nullcone_room(reports)
target_compile_options(nullcone_reports PRIVATE -O1)
target_link_libraries(nullcone_reports
  PUBLIC nullcone_results
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
