# Copies hdmed's crates into the package, which R builds apart from the rest of the repository.
# Run it from this folder before `R CMD build`.

workspace <- file.path("src", "rust", "workspace")
unlink(workspace, recursive = TRUE)
copy <- function(files, folder) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  stopifnot(file.copy(files, folder, recursive = TRUE, copy.date = TRUE))
}
copy(file.path("..", "..", c("Cargo.toml", "LICENSE-APACHE", "LICENSE-MIT")), workspace)
for (crate in setdiff(dir("..", "^hdmed"), c("hdmed-cli", "hdmed-py", "hdmed-r"))) {
  copy(file.path("..", crate, c("Cargo.toml", "src")), file.path(workspace, "crates", crate))
}
