add_library(epic_gallery STATIC EPIC_Gallery.cpp EPIC_GalleryCatalogue.cpp EPIC_GalleryDiagonal.cpp
                                EPIC_GalleryElasticity.cpp EPIC_GalleryGraph.cpp EPIC_GalleryGrids.cpp)
target_include_directories(epic_gallery PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(epic_gallery PUBLIC epic_headers)
