"""What a user can say: checked, frozen descriptions of a problem, and the files that hold them."""
