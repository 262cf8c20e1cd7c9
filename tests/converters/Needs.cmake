# libzip writes the zips that inputs arrive in.
target_link_libraries(test_converters PRIVATE PkgConfig::zip)
