add_folder(vision USES recipes PUBLIC OpenCV::core OpenCV::imgproc OpenCV::imgcodecs)
target_compile_options(vision PRIVATE $<$<CONFIG:Release>:-O3>)
