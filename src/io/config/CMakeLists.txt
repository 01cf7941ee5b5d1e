find_package(yaml-cpp REQUIRED)
find_package(urdfdom REQUIRED)
find_package(console_bridge REQUIRED)

if(TARGET urdfdom::urdfdom_model)
  set(urdf_parser urdfdom::urdfdom_model)
else()  # urdfdom 1.0, as in Ubuntu 20.04
  set(urdf_parser ${urdfdom_LIBRARIES})
  list(FILTER urdf_parser INCLUDE REGEX "urdfdom_model\\.")
endif()

# yaml-cpp's target gained a namespace in version 0.8.
footing_library(load footing_core footing_text ${urdf_parser} console_bridge::console_bridge
                $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
add_library(footing::footing ALIAS footing_load)
