find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE
                RESULT_VARIABLE nanobind_missing)
if(nanobind_missing)
  message(FATAL_ERROR "FOOTING_PYTHON needs nanobind: ${Python_EXECUTABLE} -m pip install nanobind")
endif()
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(footing_python NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
footing_target(footing_python)
target_link_libraries(footing_python PRIVATE footing_core footing_load footing_log footing_bag
                      fmt::fmt Threads::Threads)
target_compile_definitions(footing_python PRIVATE FOOTING_VERSION="${PROJECT_VERSION}")
if(TARGET footing_stereo)
  target_link_libraries(footing_python PRIVATE footing_stereo)
  target_compile_definitions(footing_python PRIVATE FOOTING_HAS_STEREO)
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/footing)
set_target_properties(footing_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

# After a change to the bindings, write the stub anew and format it with ruff:
#   python -m nanobind.stubgen -i build/python -m footing._core -p python/stub_patterns.txt \
#       -o python/footing/_core.pyi
if(SKBUILD)
  install(TARGETS footing_python LIBRARY DESTINATION footing COMPONENT python)
  if(TARGET footing_program)
    # In the scripts folder auditwheel would wrap it, in a way that fails after `pip install --user`.
    install(TARGETS footing_program RUNTIME DESTINATION footing.program COMPONENT python)
    install(PROGRAMS launcher.py DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME footing COMPONENT python)
  endif()
else()
  # Completes the package in the build tree, so that PYTHONPATH=build/python imports it.
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/footing footing/*.py)
  foreach(file ${files} _core.pyi py.typed)
    configure_file(footing/${file} ${package}/${file} COPYONLY)
  endforeach()
endif()

if(FOOTING_BENCHMARKS)
  add_executable(python_baseline ${PROJECT_SOURCE_DIR}/bench/python_baseline.cpp)
  footing_target(python_baseline)
  target_link_libraries(python_baseline PRIVATE footing_core footing_load footing_log fmt::fmt)
endif()
