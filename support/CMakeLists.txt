# What the compiler and the runtime share. It is nearly all headers.
add_library(simc_support OBJECT range.cpp)
target_link_libraries(simc_support PRIVATE simc_options)
# Bounds on delays must round alike in the compiler and in a running model.
target_compile_options(simc_support PRIVATE -ffp-contract=off)
