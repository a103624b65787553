# Copies hdmed's crates into the package, where a checkout has no symbolic links to them, as under
# Git for Windows and pak. It is run by `configure`, and by pkgbuild before it makes an archive.
checkout <- file.path("..", "..")
copied <- file.path("src", "rust", "copied")
has_links <- dir.exists(file.path("src", "rust", "workspace", "crates", "hdmed-bridge"))
if (!has_links && dir.exists(file.path(checkout, "crates", "hdmed-bridge"))) {
  unlink(copied, recursive = TRUE)
  dir.create(file.path(copied, "crates"), recursive = TRUE)
  crates <- file.path(checkout, "crates", dir(file.path("src", "rust", "workspace", "crates")))
  stopifnot(
    file.copy(file.path(checkout, "Cargo.toml"), copied),
    file.copy(crates, file.path(copied, "crates"), recursive = TRUE)
  )
}
