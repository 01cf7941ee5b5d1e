if(NOT FOOTING_STEREO)
  return()
endif()

# OpenCV's imgcodecs is left out on purpose. It loads over a hundred libraries, which would cost
# every command 0.1 s and 40 MB, so libpng and libjpeg read the files.
find_package(PNG QUIET)
find_package(JPEG QUIET)
find_package(OpenCV 4 QUIET COMPONENTS core imgproc video)
if(OpenCV_FOUND)
  set(opencv_libraries ${OpenCV_LIBS})
else()
  # Debian's packages of single modules have no CMake files.
  find_path(FOOTING_OPENCV_INCLUDE opencv2/video/tracking.hpp PATH_SUFFIXES opencv4)
  set(OpenCV_INCLUDE_DIRS ${FOOTING_OPENCV_INCLUDE})
  foreach(module video imgproc core)
    find_library(FOOTING_OPENCV_${module} opencv_${module})
    list(APPEND opencv_libraries ${FOOTING_OPENCV_${module}})
  endforeach()
endif()
if(NOT PNG_FOUND OR NOT JPEG_FOUND OR "${OpenCV_INCLUDE_DIRS};${opencv_libraries}" MATCHES NOTFOUND)
  message(STATUS "No stereo odometry: it needs OpenCV 4 (core, imgproc, video), libpng and libjpeg")
  return()
endif()

find_package(yaml-cpp REQUIRED)
footing_library(stereo footing_core footing_text footing_stream)
target_include_directories(footing_stereo SYSTEM PUBLIC ${OpenCV_INCLUDE_DIRS})
target_link_libraries(footing_stereo PRIVATE
  ${opencv_libraries} PNG::PNG JPEG::JPEG fmt::fmt
  $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
