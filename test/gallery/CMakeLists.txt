epic_add_test(gallery SOURCES GalleryTest.cpp LIBRARIES epic_gallery RANKS 1)
