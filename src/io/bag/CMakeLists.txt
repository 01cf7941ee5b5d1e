find_package(PkgConfig REQUIRED)
pkg_check_modules(bag_libraries REQUIRED IMPORTED_TARGET libzstd liblz4 sqlite3 zlib)
find_package(BZip2 REQUIRED)
find_package(yaml-cpp REQUIRED)

footing_library(bag footing_messages footing_stream)
target_link_libraries(footing_bag PRIVATE PkgConfig::bag_libraries BZip2::BZip2
                      $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
