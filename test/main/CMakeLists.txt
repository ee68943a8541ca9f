add_library(epic_test_main STATIC Main.cpp)
target_link_libraries(epic_test_main PUBLIC epic_headers GTest::gtest GTest::gmock)
