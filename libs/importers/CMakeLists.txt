pentone_library(importers
  SOURCES format.cc report.cc
  DEPS site)
