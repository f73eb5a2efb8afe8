"""Set cover: for facilities that never fail, or of which any few may be lost."""
