"""Makes workbooks and map layers."""

import geopandas
import xlsxwriter


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 1, row)
    return path


def layer(shapes, crs, **columns):
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=crs)
