if(TARGET footing_stereo)
  footing_tests(stereo footing_stereo)
  set_source_files_properties(scene.cpp PROPERTIES COMPILE_OPTIONS -O2)  # it renders every pixel
endif()
