# What holds for every lossless format, and so belongs to no one part.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_conformance ${sources})
target_link_libraries(test_conformance PRIVATE taskhaul_converters test_support
                      nlohmann_json::nlohmann_json GTest::gmock_main)
add_test(NAME conformance COMMAND test_conformance --gtest_brief=1)
set_tests_properties(conformance PROPERTIES ENVIRONMENT TZ=UTC)  # See ../CMakeLists.txt.
