find_package(GTest REQUIRED)
include(GoogleTest)

# The suites that CI also runs under the sanitizers.
set(core_suites config constraints estimator horizon kinematics)
add_custom_target(core_tests)

# footing_tests(NAME library...): the program NAME_tests, from every .cpp in this folder.
function(footing_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  footing_target(${name}_tests)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gtest_main)
  # Tests are many and short-lived: compiling them quickly matters more than running them quickly.
  target_compile_options(${name}_tests PRIVATE -O1)
  set(label ${name})
  if(name IN_LIST core_suites)
    set(label core/${name})
    add_dependencies(core_tests ${name}_tests)
  endif()
  gtest_discover_tests(${name}_tests WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                       DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${label})
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt */*/CMakeLists.txt)
list(FILTER suites EXCLUDE REGEX "/fetch_content/")  # a project of its own
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
