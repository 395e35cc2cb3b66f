# The same as the file at the top of the repository, which lies there so that a relative DUMPS starts from the top.
name: qga

include:
  - ../compose.yaml
