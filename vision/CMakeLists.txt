add_folder(vision USES recipes
           PUBLIC OpenCV::core OpenCV::imgproc
           PRIVATE PkgConfig::image_formats ${NETPBM})
# No code here reads errno or a floating-point trap, and allowing for them keeps loops from being vectorised.
target_compile_options(vision PRIVATE $<$<CONFIG:Release>:-O3> -fno-math-errno -fno-trapping-math)
