# What holds for every lossless format, and so belongs to no one part.
add_executable(test_conformance ../simulation/apps.cpp)
taskhaul_sources(test_conformance ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_conformance PRIVATE taskhaul_converters test_support
                      nlohmann_json::nlohmann_json pugixml::pugixml GTest::gmock_main)
add_test(NAME conformance COMMAND test_conformance --gtest_brief=1)
set_tests_properties(conformance PROPERTIES ENVIRONMENT TZ=UTC)  # See ../CMakeLists.txt.
