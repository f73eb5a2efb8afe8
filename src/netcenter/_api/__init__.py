"""The public classes and functions. They check nothing and work out nothing, but call down."""
