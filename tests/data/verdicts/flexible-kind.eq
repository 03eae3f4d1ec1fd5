-- At either kind role, ?k becomes Type.
[W] (?y :: ?k) ~~ Int
expect solved
