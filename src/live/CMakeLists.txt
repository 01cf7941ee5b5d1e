if(NOT FOOTING_LIVE)
  return()
endif()

# dds/raw_type.cpp implements Cyclone's serializer interface, which changes between releases.
find_package(CycloneDDS 0.10 QUIET)
if(NOT CycloneDDS_FOUND OR CycloneDDS_VERSION VERSION_GREATER_EQUAL 0.11)
  if(CycloneDDS_CONSIDERED_VERSIONS)
    list(REMOVE_DUPLICATES CycloneDDS_CONSIDERED_VERSIONS)
    message(FATAL_ERROR
      "`footing live` needs Cyclone DDS 0.10, but the version here is "
      "${CycloneDDS_CONSIDERED_VERSIONS}. Install 0.10 beside it and name its folder with "
      "-DCycloneDDS_ROOT=PREFIX, or build without the node: -DFOOTING_LIVE=OFF.")
  endif()
  message(STATUS "Cyclone DDS not found: building without `footing live`")
  return()
endif()

find_package(Threads REQUIRED)
footing_library(live footing_load footing_messages footing_stream Threads::Threads)
target_link_libraries(footing_live PRIVATE CycloneDDS::ddsc)
