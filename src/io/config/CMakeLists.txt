find_package(yaml-cpp REQUIRED)
find_package(urdfdom REQUIRED)
find_package(console_bridge REQUIRED)

# yaml-cpp's target gained a namespace in version 0.8.
footing_library(load footing_core footing_text urdfdom::urdfdom_model console_bridge::console_bridge
                $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
add_library(footing::footing ALIAS footing_load)
