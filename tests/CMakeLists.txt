find_package(Catch2 2 REQUIRED)
find_package(rapidcheck REQUIRED)

add_library(nullcone_test_main STATIC main.cpp)
target_link_libraries(nullcone_test_main PUBLIC Catch2::Catch2)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
file(RELATIVE_PATH NULLCONE_SOURCE_FROM_BINARIES
  "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}" "${PROJECT_SOURCE_DIR}")
add_library(nullcone_test_support STATIC ${support})
nullcone_unify(nullcone_test_support ${support})
nullcone_expose(nullcone_test_support PUBLIC tests)
target_compile_definitions(nullcone_test_support PRIVATE
  NULLCONE_SOURCE_FROM_BINARIES="${NULLCONE_SOURCE_FROM_BINARIES}")
target_link_libraries(nullcone_test_support PUBLIC nullcone_warnings)

# One program a room: tests/<room>/**.cpp becomes test_<room>.
foreach(room IN ITEMS dsl codegen runtime testbeds reports cli)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${room}/*.cpp")
  add_executable(test_${room} ${sources})
  nullcone_unify(test_${room} ${sources})
  target_link_libraries(test_${room} PRIVATE
    nullcone_test_main nullcone_test_support nullcone_${room}
    rapidcheck fmt::fmt nlohmann_json::nlohmann_json HDF5::HDF5 ZLIB::ZLIB OpenMP::OpenMP_CXX)
  add_test(NAME ${room} COMMAND test_${room})
  set_tests_properties(${room} PROPERTIES ENVIRONMENT
    "RC_PARAMS=seed=1996;NULLCONE_CACHE=${PROJECT_BINARY_DIR}/kernel-cache")
endforeach()
target_link_libraries(test_runtime PRIVATE nullcone_shipped_kernels)
add_dependencies(test_cli nullcone)

add_test(NAME package
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/package/installed.sh" "${PROJECT_BINARY_DIR}")
