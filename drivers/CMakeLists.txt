add_folder(drivers USES vocabulary)
# Every picture is packed for its controller, pixel by pixel.
target_compile_options(drivers PRIVATE $<$<CONFIG:Release>:-O2>)
